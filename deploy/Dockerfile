# One image for the service, Prefect's server and Dask, so that their versions cannot differ.
FROM python:3.11.16-slim-bookworm

WORKDIR /source
COPY requirements.txt .
RUN pip install --no-cache-dir --requirement requirements.txt
COPY pyproject.toml README.md ./
COPY src src
COPY examples examples
RUN pip install --no-cache-dir --no-deps .

RUN useradd --create-home --uid 1000 otolith \
    && install --directory --owner otolith /centre /home/otolith/.cache /home/otolith/.prefect
USER otolith
WORKDIR /centre
ENV DO_NOT_TRACK=1 \
    GX_ANALYTICS_ENABLED=false \
    PREFECT_SERVER_ANALYTICS_ENABLED=false \
    OMP_NUM_THREADS=1 \
    OPENBLAS_NUM_THREADS=1

CMD ["otolith", "serve"]
