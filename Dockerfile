FROM python:3.11-slim

# rasterio's wheel needs it, and does not carry it.
RUN apt-get update && apt-get install --yes --no-install-recommends libexpat1 && rm -rf /var/lib/apt/lists/*

WORKDIR /source
COPY requirements.txt .
RUN pip install --no-cache-dir --requirement requirements.txt
COPY . .
RUN pip install --no-cache-dir --no-deps . && useradd --create-home opilio && install -d -o opilio /data

USER opilio
# Many libraries load only when they are first needed. One that cannot load fails the build, and not a user's upload.
RUN python -m scripts.import_libraries
WORKDIR /home/opilio
# Uploads, rooms and the download. A survey at /data/dfo becomes the default.
ENV OPILIO_DATA_DIR=/data
VOLUME /data
EXPOSE 8050
HEALTHCHECK --start-period=60s \
    CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8050/healthz')"]
CMD ["opilio", "serve", "--host", "0.0.0.0", "--no-browser"]
