const ROUTES = ['readers', 'bridged'];
const TOPICS = ['dispatcher', 'life-preserver', 'models'];

/** On each route, a resuming subscriber of the client library for each topic and for the event bus. */
export class Readers {
  counts = { delivered: 0, resumed: 0, overrun: 0 };
  /** `{ name, topic, since, seqs, unnumbered }`, the last being the datasets of log lines that came without a seq. */
  all = [];
  #clients = [];

  constructor(findings) {
    this.findings = findings;
  }

  static async open(rig, findings) {
    const readers = new Readers(findings);
    for (const route of ROUTES) {
      const client = rig.connect(route);
      readers.#clients.push(client);
      await Promise.all(TOPICS.map((topic) => readers.#subscribe(client, route, topic)));
    }
    return readers;
  }

  /** Waits until each has the journal's last event of its topic. */
  catchUp(journal) {
    const newest = new Map(journal.map((event) => [event.topic, event]));
    return this.findings.eventually('every event once', () => {
      const behind = this.all.filter(({ topic, since, seqs, unnumbered }) => {
        const { seq = 0, dataset } = newest.get(topic) ?? {};
        return (seqs.at(-1) ?? since) < seq && !unnumbered.has(dataset);
      });
      return behind.length > 0 && `${behind.map(({ name }) => name)} did not catch up`;
    });
  }

  close() {
    for (const client of this.#clients) client.close();
  }

  async #subscribe(client, route, topic) {
    const { seq: since } = await client.api('GET', '/api/event_bus/');
    const reader = { name: `${topic} on ${route}`, topic, since, seqs: [], unnumbered: new Set() };
    const note = ({ seq, dataset }) => {
      if (seq !== undefined) {
        reader.seqs.push(seq);
        this.counts.delivered++;
      } else if (dataset !== undefined) reader.unnumbered.add(dataset);
    };
    const onLink = (isUp, error) => {
      if (isUp) this.counts.resumed++;
      else if (/1013|behind|slow/i.test(error.message)) this.counts.overrun++;
    };
    const stream = await (topic === 'models'
      ? client.watchModels(note, { since, onLink })
      : client.watch([topic], ({ args }) => note(args), { since, onLink }));
    stream.ended.catch((error) => this.findings.add('every event once', `${reader.name} gave up: ${error}`));
    this.all.push(reader);
  }
}
