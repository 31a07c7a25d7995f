FROM python:3.11-slim

WORKDIR /source
COPY requirements.txt .
RUN pip install --no-cache-dir --requirement requirements.txt
COPY . .
RUN pip install --no-cache-dir --no-deps . && useradd --create-home opilio && install -d -o opilio /data

USER opilio
WORKDIR /home/opilio
# Uploads, rooms and the download. A survey at /data/dfo becomes the default.
ENV OPILIO_DATA_DIR=/data
VOLUME /data
EXPOSE 8050
HEALTHCHECK --start-period=60s \
    CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8050/healthz')"]
CMD ["opilio", "serve", "--host", "0.0.0.0", "--no-browser"]
