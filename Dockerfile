FROM python:3.11-slim AS build
COPY . /source
RUN python -m venv /opt/valvebook \
    && /opt/valvebook/bin/pip install --no-cache-dir --constraint /source/constraints.txt /source

FROM python:3.11-slim
# Reports take the letters that Typst's own fonts lack from the system.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends fonts-noto-cjk fonts-noto-core \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --create-home valvebook \
    && install -d -o valvebook -g valvebook -m 700 /data
COPY --from=build /opt/valvebook /opt/valvebook
ENV PATH=/opt/valvebook/bin:$PATH PYTHONUNBUFFERED=1 VALVEBOOK_DATA_DIR=/data
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
CMD ["valvebook", "serve", "--host", "0.0.0.0", "--port", "8000"]
