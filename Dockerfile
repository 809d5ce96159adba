FROM python:3.12-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/plantledger \
    && /opt/plantledger/bin/pip install --no-cache-dir -c constraints.txt .

FROM python:3.12-slim
RUN useradd --uid 10001 --create-home plantledger && install -d -o plantledger /data
COPY --from=build /opt/plantledger /opt/plantledger
ENV PATH=/opt/plantledger/bin:$PATH PLANTLEDGER_STORE=/data
USER plantledger
WORKDIR /home/plantledger
VOLUME /data
EXPOSE 8000
CMD ["plantledger", "serve", "--host", "0.0.0.0", "--port", "8000"]
