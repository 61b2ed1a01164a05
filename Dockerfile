FROM python:3.12-slim AS build
COPY . /source
RUN python -m venv /opt/gridworth && /opt/gridworth/bin/pip install --no-cache-dir "/source[gis]"

FROM python:3.12-slim
RUN useradd --create-home --uid 10001 gridworth && install -d -o gridworth -m 700 /data
COPY --from=build /opt/gridworth /opt/gridworth
ENV PATH=/opt/gridworth/bin:$PATH GRIDWORTH_HOSTED=1 GRIDWORTH_DATA=/data MALLOC_ARENA_MAX=2
USER 10001
VOLUME /data
EXPOSE 8501
HEALTHCHECK --interval=30s --timeout=10s --start-period=30s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8501, timeout=8); c.request('GET', '/_stcore/health'); raise SystemExit(c.getresponse().status != 200)"]
CMD ["gridworth", "--hosted", "--host", "0.0.0.0", "--port", "8501"]
