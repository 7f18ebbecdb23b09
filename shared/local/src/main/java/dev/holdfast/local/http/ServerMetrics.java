package dev.holdfast.local.http;

import dev.holdfast.ledger.http.Response;
import io.prometheus.metrics.core.metrics.Counter;
import io.prometheus.metrics.core.metrics.CounterWithCallback;
import io.prometheus.metrics.core.metrics.GaugeWithCallback;
import io.prometheus.metrics.core.metrics.Histogram;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.function.LongSupplier;

/** What {@code /metrics} says. No label holds a user's text, so the number of series is fixed. Thread-safe. */
public final class ServerMetrics {
    private final PrometheusRegistry registry = new PrometheusRegistry();
    private final Counter requests = Counter.builder()
            .name("holdfast_http_requests_total")
            .help("Requests answered.")
            .labelNames("route", "status")
            .withoutExemplars()
            .register(registry);
    private final Histogram durations = Histogram.builder()
            .name("holdfast_http_request_duration_seconds")
            .help("Time from a request's head to the start of its reply.")
            .labelNames("route")
            .classicOnly()
            .withoutExemplars()
            .register(registry);
    private final Counter dropped = Counter.builder()
            .name("holdfast_http_dropped_connections_total")
            .help("Connections that the server closed for being slow or idle, or to make room.")
            .labelNames("reason")
            .withoutExemplars()
            .register(registry);

    public ServerMetrics() {
        Runtime java = Runtime.getRuntime();
        gauge(
                "holdfast_heap_used_bytes",
                "Heap in use, garbage included.",
                () -> java.totalMemory() - java.freeMemory());
        gauge("holdfast_heap_max_bytes", "The heap's limit.", java::maxMemory);
    }

    public void gauge(String name, String help, LongSupplier value) {
        GaugeWithCallback.builder()
                .name(name)
                .help(help)
                .callback(report -> report.call((double) value.getAsLong()))
                .register(registry);
    }

    public void counter(String name, String help, LongSupplier value) {
        CounterWithCallback.builder()
                .name(name)
                .help(help)
                .callback(report -> report.call((double) value.getAsLong()))
                .register(registry);
    }

    void count(String route, int status, long nanos) {
        requests.labelValues(route, Integer.toString(status)).inc();
        durations.labelValues(route).observe(nanos / 1e9);
    }

    void countDropped(String reason) {
        dropped.labelValues(reason).inc();
    }

    Response scrape() {
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        try {
            PrometheusTextFormatWriter.create().write(text, registry.scrape());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return Response.of(200, PrometheusTextFormatWriter.CONTENT_TYPE, text.toByteArray());
    }
}
