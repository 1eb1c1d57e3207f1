FROM python:3.13-slim

ENV PYTHONUNBUFFERED=1 \
    PIP_NO_CACHE_DIR=1 \
    PIP_ROOT_USER_ACTION=ignore \
    OPENBLAS_NUM_THREADS=1 \
    STRIATION_DATA_DIR=/data

# Reports need these for Chinese, Japanese and Korean names.
RUN apt-get update && apt-get install --yes --no-install-recommends fonts-noto-cjk && rm -rf /var/lib/apt/lists/*

COPY requirements.txt /src/
RUN pip install --requirement /src/requirements.txt
COPY . /src
RUN pip install --no-deps /src \
    && useradd --create-home --uid 10001 striation \
    && install --directory --owner striation --group striation --mode 700 /data

USER striation
WORKDIR /home/striation
VOLUME /data
EXPOSE 8000

# Alone, the image is the one-person set-up. docker-compose.yml gives each service its own command.
CMD ["striation", "serve", "--host", "0.0.0.0"]
