# The image has the registry, msk and parquet extras.
# With `--build-arg CAREFUL=yes` it also has the careful extra, and its language model.
# No compiler is needed. Where Faust has no wheel, as on ARM, it installs as pure Python.
FROM python:3.11.13-slim-bookworm AS build
WORKDIR /src
COPY requirements/image.lock requirements/build.lock requirements/careful.lock requirements/
# The word lists are needed only to build the wheel, so they get an environment of their own.
RUN python3 -m venv .build \
    && .build/bin/pip install --no-cache-dir --no-deps -r requirements/build.lock \
    && python3 -m venv --without-pip /opt/lexnorm \
    && .build/bin/pip --python /opt/lexnorm/bin/python install --no-cache-dir --no-deps -r requirements/image.lock
COPY pyproject.toml README.md LICENSE ./
COPY lexnorm_core lexnorm_core
COPY rebuild rebuild
COPY schemas schemas
COPY worker worker
RUN .build/bin/pip wheel --no-cache-dir --no-deps --no-build-isolation --wheel-dir dist . \
    && .build/bin/pip --python /opt/lexnorm/bin/python install --no-cache-dir --no-deps dist/*.whl
ARG CAREFUL=no
# The first use downloads the model and converts it. The worker runs as another user, who must be able to read both.
RUN if [ "$CAREFUL" = yes ]; then \
        .build/bin/pip --python /opt/lexnorm/bin/python install --no-cache-dir --no-deps -r requirements/careful.lock \
        && HF_HOME=/opt/lexnorm/models /opt/lexnorm/bin/lexnorm explain --method careful "a hedache" \
        && chmod -R a+rX /opt/lexnorm/models; \
    fi

FROM python:3.11.13-slim-bookworm
COPY --from=build /opt/lexnorm /opt/lexnorm
ENV PATH=/opt/lexnorm/bin:$PATH \
    PYTHONDONTWRITEBYTECODE=1 \
    HF_HOME=/opt/lexnorm/models \
    LEXNORM_METRICS_HOST=0.0.0.0 \
    LEXNORM_METRICS_PORT=9464
USER 10001:10001
EXPOSE 9464
HEALTHCHECK --interval=15s --timeout=5s --start-period=20s \
    CMD ["python", "-c", "import os, urllib.request as r; r.urlopen(f'http://127.0.0.1:{os.environ[\"LEXNORM_METRICS_PORT\"]}/healthz', timeout=4)"]
ENTRYPOINT ["lexnorm"]
CMD ["run"]
