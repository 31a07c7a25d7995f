FROM python:3.11-slim

WORKDIR /source
COPY requirements.txt .
RUN pip install --no-cache-dir --requirement requirements.txt
COPY . .
RUN pip install --no-cache-dir --no-deps . && useradd --create-home opilio && install -d -o opilio /data

USER opilio
WORKDIR /home/opilio
# Rooms are kept here, and a survey mounted at /data/dfo becomes the default.
ENV OPILIO_DATA_DIR=/data
EXPOSE 8050
HEALTHCHECK CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8050/healthz')"]
CMD ["opilio", "serve", "--host", "0.0.0.0", "--no-browser"]
