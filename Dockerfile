FROM python:3.11-slim-bookworm

ENV PYTHONUNBUFFERED=1 PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1 GAITWEB_DATA_DIR=/data

COPY requirements.txt /src/
RUN pip install --requirement /src/requirements.txt

COPY . /src/
RUN pip install --no-deps /src \
    && useradd --create-home --uid 10001 gaitweb \
    && install --directory --owner gaitweb --group gaitweb --mode 700 /data /backups

USER gaitweb
WORKDIR /home/gaitweb
# Compiled into the image, so that a new worker or web server starts at once.
RUN python -c "import analysis.live; analysis.warm_up(); analysis.live.warm_up()"

VOLUME /data
EXPOSE 8000
CMD ["gaitweb", "serve", "--host", "0.0.0.0"]
