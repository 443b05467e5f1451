ARG BASE=docker.io/library/python:3.12-slim

FROM $BASE AS build
RUN pip install --no-cache-dir uv
WORKDIR /source
COPY pyproject.toml requirements.lock README.md LICENSE ./
COPY shared shared
COPY services services
# As a constraint, the lock pins the versions without bringing the test tools.
RUN uv venv /opt/arcload \
 && uv pip install --python /opt/arcload/bin/python --compile-bytecode --no-cache --constraint requirements.lock '.[mpxj]'

FROM $BASE
# Java reads .mpp and Primavera files. Its package needs the manual's folder, which slim images lack.
RUN mkdir -p /usr/share/man/man1 \
 && apt-get update \
 && apt-get install --yes --no-install-recommends default-jre-headless \
 && rm -rf /var/lib/apt/lists/*
RUN useradd --system --create-home --uid 10001 arcload && install -d -o arcload /home/arcload/.cache
COPY --from=build /opt/arcload /opt/arcload
ENV PATH=/opt/arcload/bin:$PATH OPENBLAS_NUM_THREADS=1 MALLOC_ARENA_MAX=2
USER 10001
WORKDIR /home/arcload
EXPOSE 8000
CMD ["arcload", "--help"]
