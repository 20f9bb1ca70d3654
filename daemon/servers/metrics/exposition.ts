export type Labels = Readonly<Record<string, string>>;

/** A null value is left out, which Prometheus shows as a gap. */
export type Sample = readonly [value: number | boolean | null | undefined, labels?: Labels];

export interface Metric {
  /** Without the `deckhand_` prefix. One that ends in `_total` is a counter. */
  readonly name: string;
  readonly help: string;
  readonly samples: readonly Sample[];
}

export function metric(name: string, help: string, samples: readonly Sample[]): Metric {
  return { name, help, samples };
}

/** Prometheus's text format. A registry lasts one scrape, so a pool that is gone leaves no series behind. */
export async function expose(metrics: readonly Metric[]): Promise<{ contentType: string; text: string }> {
  const { Counter, Gauge, Registry } = await import('prom-client');
  const registry = new Registry();
  for (const { name, help, samples } of metrics) {
    const known = samples.filter(([value]) => value !== null && value !== undefined);
    if (known.length === 0) continue;
    const labelNames = Object.keys(known[0]?.[1] ?? {});
    const options = { name: `deckhand_${name}`, help, labelNames, registers: [registry] };
    const series = name.endsWith('_total') ? new Counter(options) : new Gauge(options);
    for (const [value, labels = {}] of known) {
      if (series instanceof Gauge) series.set(labels, Number(value));
      else series.inc(labels, Number(value));
    }
  }
  return { contentType: registry.contentType, text: await registry.metrics() };
}
