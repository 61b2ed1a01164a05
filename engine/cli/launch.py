"""Starting the dashboard's server, which only this computer can reach unless it is hosted."""

import errno
import os
import socket
import subprocess
import sys

from engine.case.problems import CaseError, quoted
from engine.resources import DASHBOARD, LOOPBACK
from engine.workspace.settings import Settings, data_folder, is_loopback

USUAL_PORTS = range(8501, 8601)


class LaunchError(Exception):
    """The dashboard cannot start; the message says what to do."""


def check_host(host: str) -> None:
    """Refuse to let other computers reach a dashboard that was not asked to be hosted."""
    if not host.strip() or "/" in host:
        raise LaunchError(f"--host takes an address such as 127.0.0.1 or 0.0.0.0, not {quoted(host)}.")
    if not Settings.from_environment().hosting and not is_loopback(host):
        raise LaunchError(
            f"At {quoted(host)} other computers could reach the dashboard. Add --hosted, which keeps "
            "visitors apart and limits what each may do, or leave --host out."
        )


def _reached_at(host: str) -> str:
    return {"0.0.0.0": LOOPBACK, "::": "::1"}.get(host, host)


def url(host: str, port: int) -> str:
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def _obstacle(port: int, host: str) -> str:
    """Why the server cannot listen on a port, or ""."""
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except (OSError, TypeError) as error:
        if not isinstance(error, OSError) or error.errno not in (errno.EADDRINUSE, errno.EACCES, errno.EPERM):
            raise LaunchError(f"{quoted(host)} is not an address of this computer. Choose another --host.") from error
        return "is already in use" if error.errno == errno.EADDRINUSE else "is not open to this user"
    return ""


def free_port(wanted: int | None, host: str = LOOPBACK) -> int:
    """The port wanted, or else the first free one of the usual ports."""
    if wanted is not None:
        if obstacle := _obstacle(wanted, host):
            raise LaunchError(f"Port {wanted} {obstacle}. Choose another with --port, or leave --port out.")
        return wanted
    for port in USUAL_PORTS:
        if not _obstacle(port, host):
            return port
    raise LaunchError(f"Ports {USUAL_PORTS[0]} to {USUAL_PORTS[-1]} are all in use. Choose another with --port.")


def server_command(port: int, browser: bool, host: str = LOOPBACK) -> list[str]:
    """Streamlit's command line. Flags outrank the user's own Streamlit settings; the theme lies beside app.py."""
    settings = {
        "server.address": host,  # with an address given, Streamlit skips its start-up search for the public one
        "server.port": port,
        "server.baseUrlPath": "",
        "server.showEmailPrompt": "false",
        "server.fileWatcherType": "none",
        "browser.serverAddress": _reached_at(host),
        "browser.serverPort": port,
        "browser.gatherUsageStats": "false",
        "logger.hideWelcomeMessage": "true",
    } | ({} if browser else {"server.headless": "true"})
    if hosting := Settings.from_environment(host).hosting:
        settings |= {
            "server.headless": "true",
            "server.maxUploadSize": hosting.upload_mb,
            "server.enableStaticServing": "false",
            "client.showErrorDetails": "none",
            "client.showErrorLinks": "false",
        }
    flags = [f"--{name}={value}" for name, value in settings.items()]
    return [sys.executable, "-m", "streamlit", "run", str(DASHBOARD.resolve() / "app.py"), *flags]


def settle_data_folder(host: str = LOOPBACK) -> None:
    """Fix GRIDWORTH_DATA before the working folder changes.

    Earlier releases took a relative one from the dashboard's own folder, so work that was saved there is fetched.
    """
    if not (given := os.environ.get("GRIDWORTH_DATA")):
        return
    from engine.workspace.store import Store

    os.environ["GRIDWORTH_DATA"] = str(folder := data_folder())
    settings = Settings.from_environment(host)
    new = Store(settings.data_folder, settings.hosting)
    old = Store(DASHBOARD / given / settings.data_folder.relative_to(folder))
    if not os.path.exists(old.path) or old.path.resolve() == new.path.resolve():  # noqa: PTH110 - it never raises
        return
    try:
        if count := new.adopt(old):
            print(
                f"Copied the workspaces ({count}) of {old.path} to {new.path}. The first is no longer used.", flush=True
            )
    except CaseError as error:
        print(f"Warning: the workspaces of {old.path} were not copied to {new.path}. {error}", file=sys.stderr)
        print(f"To open them where they are, set GRIDWORTH_DATA to {DASHBOARD / given}", file=sys.stderr, flush=True)


def serve(port: int, browser: bool, host: str = LOOPBACK) -> int:
    """Serve the dashboard until it is stopped, and return the exit status."""
    command = server_command(port, browser, host)
    settle_data_folder(host)
    os.chdir(DASHBOARD)  # so that no module or Streamlit setting in the user's folder is picked up
    if os.name == "posix":
        os.execv(command[0], command)  # this process becomes the server, so no signal can leave one behind
    with subprocess.Popen(command) as server:
        try:
            return server.wait()
        except KeyboardInterrupt:
            return 0
        finally:
            server.terminate()
