"""Starting the dashboard's server, which only this computer can reach."""

import errno
import os
import socket
import subprocess
import sys

from engine.resources import DASHBOARD

ADDRESS = "127.0.0.1"
USUAL_PORTS = range(8501, 8601)


class LaunchError(Exception):
    """The dashboard cannot start; the message says what to do."""


def _obstacle(port: int) -> str:
    """Why the server cannot listen on a port, or ""."""
    try:
        socket.create_server((ADDRESS, port)).close()
    except OSError as error:
        return "is already in use" if error.errno == errno.EADDRINUSE else "is not open to this user"
    return ""


def free_port(wanted: int | None) -> int:
    """The port wanted, or else the first free one of the usual ports."""
    if wanted is not None:
        if obstacle := _obstacle(wanted):
            raise LaunchError(f"Port {wanted} {obstacle}. Choose another with --port, or leave --port out.")
        return wanted
    for port in USUAL_PORTS:
        if not _obstacle(port):
            return port
    raise LaunchError(f"Ports {USUAL_PORTS[0]} to {USUAL_PORTS[-1]} are all in use. Choose another with --port.")


def server_command(port: int, browser: bool) -> list[str]:
    """Streamlit's command line. Flags outrank the user's own Streamlit settings; the theme lies beside app.py."""
    settings = {
        "server.address": ADDRESS,  # with an address given, Streamlit skips its start-up search for the public one
        "server.port": port,
        "server.baseUrlPath": "",
        "server.showEmailPrompt": "false",
        "server.fileWatcherType": "none",
        "browser.serverAddress": ADDRESS,
        "browser.serverPort": port,
        "browser.gatherUsageStats": "false",
        "logger.hideWelcomeMessage": "true",
    } | ({} if browser else {"server.headless": "true"})
    flags = [f"--{name}={value}" for name, value in settings.items()]
    return [sys.executable, "-m", "streamlit", "run", str(DASHBOARD.resolve() / "app.py"), *flags]


def serve(port: int, browser: bool) -> int:
    """Serve the dashboard until it is stopped, and return the exit status."""
    command = server_command(port, browser)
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
