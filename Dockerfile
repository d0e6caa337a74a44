# The lock has the registry, msk and parquet extras.
# No compiler is needed. Where Faust has no wheel, as on ARM, it installs as pure Python.
FROM python:3.11.13-slim-bookworm AS build
WORKDIR /src
COPY requirements/image.lock requirements/
RUN python3 -m venv /opt/lexnorm \
    && /opt/lexnorm/bin/pip install --no-cache-dir --no-deps -r requirements/image.lock
COPY pyproject.toml README.md LICENSE ./
COPY lexnorm_core lexnorm_core
COPY worker worker
# The first use builds the word-list cache inside the environment, so a container starts at once and writes nothing.
RUN /opt/lexnorm/bin/pip install --no-cache-dir --no-deps . \
    && /opt/lexnorm/bin/lexnorm explain "a hedache"

FROM python:3.11.13-slim-bookworm
COPY --from=build /opt/lexnorm /opt/lexnorm
ENV PATH=/opt/lexnorm/bin:$PATH \
    PYTHONDONTWRITEBYTECODE=1 \
    LEXNORM_METRICS_HOST=0.0.0.0 \
    LEXNORM_METRICS_PORT=9464
USER 10001:10001
EXPOSE 9464
HEALTHCHECK --interval=15s --timeout=5s --start-period=20s \
    CMD ["python", "-c", "import os, urllib.request as r; r.urlopen(f'http://127.0.0.1:{os.environ[\"LEXNORM_METRICS_PORT\"]}/healthz', timeout=4)"]
ENTRYPOINT ["lexnorm"]
CMD ["run"]
