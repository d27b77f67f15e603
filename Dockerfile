FROM python:3.11-slim AS build
COPY . /source
RUN python -m venv /opt/taktline \
    && /opt/taktline/bin/pip install --no-cache-dir --constraint /source/constraints.txt /source

FROM python:3.11-slim
RUN useradd --uid 10001 --create-home taktline && install --directory --owner taktline /data
COPY --from=build /opt/taktline /opt/taktline
ENV PATH=/opt/taktline/bin:$PATH \
    NUMBA_CACHE_DIR=/data/kernels \
    TAKTLINE_HOST=0.0.0.0 \
    TAKTLINE_LOG_FORMAT=json
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s \
    CMD ["python", "-c", "import os, urllib.request as web; port = os.environ.get('TAKTLINE_PORT', ''); web.build_opener(web.ProxyHandler({})).open(f\"http://127.0.0.1:{port if port.isdigit() else 8000}/readyz\", timeout=4)"]
ENTRYPOINT ["taktline"]
CMD ["serve"]
