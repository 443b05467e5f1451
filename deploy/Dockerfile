FROM python:3.12-slim AS build
RUN pip install --no-cache-dir uv
WORKDIR /source
COPY pyproject.toml requirements.lock README.md LICENSE ./
COPY shared shared
COPY services services
# As a constraint, the lock pins the versions without bringing the test tools.
RUN uv venv /opt/arcload \
 && uv pip install --python /opt/arcload/bin/python --compile-bytecode --no-cache --constraint requirements.lock .

FROM python:3.12-slim
RUN useradd --system --create-home --uid 10001 arcload && install -d -o arcload /home/arcload/.cache
COPY --from=build /opt/arcload /opt/arcload
ENV PATH=/opt/arcload/bin:$PATH OPENBLAS_NUM_THREADS=1 MALLOC_ARENA_MAX=2
USER 10001
WORKDIR /home/arcload
EXPOSE 8000
CMD ["arcload", "--help"]
