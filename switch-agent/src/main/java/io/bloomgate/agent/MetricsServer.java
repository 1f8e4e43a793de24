package io.bloomgate.agent;

import io.bloomgate.agent.control.Endpoint;
import io.bloomgate.agent.control.Log;
import io.prometheus.metrics.exporter.httpserver.HTTPServer;
import io.prometheus.metrics.model.registry.MultiCollector;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import java.io.IOException;
import java.net.InetAddress;

/** Serves a switch's {@link Metrics} at {@code /metrics}. */
final class MetricsServer implements AutoCloseable {
  private final HTTPServer server;
  private final String address;

  MetricsServer(Endpoint endpoint, MultiCollector metrics) throws IOException {
    PrometheusRegistry registry = new PrometheusRegistry();
    registry.register(metrics);
    try {
      server =
          HTTPServer.builder()
              .inetAddress(InetAddress.getByName(endpoint.host()))
              .port(endpoint.port())
              .registry(registry)
              .buildAndStart();
    } catch (IOException e) {
      throw new IOException(
          "cannot serve metrics on %s (%s); give --metrics another port or address"
              .formatted(endpoint.address(), Log.reason(e)),
          e);
    }
    address = new Endpoint(endpoint.host(), server.getPort(), false).address();
  }

  String url() {
    return "http://" + address + "/metrics";
  }

  @Override
  public void close() {
    server.close();
  }
}
