import { connect } from 'node:tls';

const [TEXT, CLOSE, PING, PONG] = [1, 8, 9, 10];
const READ_BUFFER = Buffer.allocUnsafe(256 * 1024);
/** More than one event, with its frame. */
const TAIL_BYTES = 256;
const HANDSHAKE =
  'GET / HTTP/1.1\r\nHost: 127.0.0.1\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n' +
  'Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\nSec-WebSocket-Version: 13\r\n\r\n';

/** A TLS WebSocket that counts bytes and parses no message, so cheaply that the server is what is measured. */
export class Reader {
  bytes = 0;
  /** While this is an array, payloads are copied into it. */
  kept = [];
  /** Called after each read. */
  onRead = () => undefined;
  #tail = Buffer.alloc(TAIL_BYTES);
  #isUpgraded = false;
  #carried;
  #payloadLeft = 0;
  #isData = false;
  #isClosing = false;

  constructor(port) {
    const onread = { buffer: READ_BUFFER, callback: (length) => this.#read(READ_BUFFER.subarray(0, length)) };
    this.socket = connect({ host: '127.0.0.1', port, rejectUnauthorized: false, onread });
    this.socket.setNoDelay().write(HANDSHAKE);
    this.socket.on('close', () => {
      if (!this.#isClosing) throw new Error('The server closed a subscriber');
    });
  }

  /** Resolves once `greeting` has been sent and the server's answers hold `answer`. */
  static async open(port, greeting, answer) {
    const reader = new Reader(port);
    await reader.until(() => reader.#isUpgraded);
    for (const text of greeting) reader.#send(TEXT, Buffer.from(text));
    await reader.until(() => reader.text.includes(answer));
    return reader;
  }

  get text() {
    return Buffer.concat(this.kept).toString();
  }

  /** Whether the last message is whole, and holds these bytes. */
  endsWith(label) {
    return this.#payloadLeft === 0 && this.#tail.includes(label);
  }

  until(isDone) {
    return new Promise((resolve) => (this.onRead = () => isDone() && resolve()));
  }

  close() {
    this.#isClosing = true;
    this.socket.destroy();
  }

  /** A client must mask its frames, and a mask of zeros changes nothing. */
  #send(opcode, payload) {
    const length =
      payload.length < 126 ? [0x80 | payload.length] : [0xfe, payload.length >> 8, payload.length & 255];
    this.socket.write(Buffer.concat([Buffer.from([0x80 | opcode, ...length, 0, 0, 0, 0]), payload]));
  }

  #read(fresh) {
    const chunk = this.#carried ? Buffer.concat([this.#carried, fresh]) : fresh;
    const used = this.#isUpgraded ? this.#readFrames(chunk, 0) : this.#readHandshake(chunk);
    this.#carried = used < chunk.length ? Buffer.from(chunk.subarray(used)) : undefined;
    const length = Math.min(fresh.length, TAIL_BYTES);
    if (length < TAIL_BYTES) this.#tail.copyWithin(0, length);
    fresh.copy(this.#tail, TAIL_BYTES - length, fresh.length - length);
    this.onRead();
  }

  #readHandshake(chunk) {
    const end = chunk.indexOf('\r\n\r\n');
    if (end === -1) return 0;
    if (!chunk.toString('latin1', 0, 12).endsWith('101')) throw new Error(chunk.toString('latin1', 0, end));
    this.#isUpgraded = true;
    return this.#readFrames(chunk, end + 4);
  }

  /** Returns where a header that is not whole yet begins. */
  #readFrames(chunk, start) {
    for (let at = start; ;) {
      if (this.#payloadLeft > 0) {
        const taken = Math.min(this.#payloadLeft, chunk.length - at);
        if (this.#isData) {
          this.kept?.push(Buffer.from(chunk.subarray(at, at + taken)));
          this.bytes += taken;
        }
        this.#payloadLeft -= taken;
        at += taken;
      }
      if (chunk.length - at < 2) return at;
      const [opcode, short] = [chunk[at] & 15, chunk[at + 1]];
      const headerLength = short < 126 ? 2 : short === 126 ? 4 : 10;
      if (chunk.length - at < headerLength) return at;
      this.#payloadLeft =
        short < 126 ? short : short === 126 ? chunk.readUInt16BE(at + 2) : chunk.readUInt32BE(at + 6);
      this.#isData = opcode < CLOSE;
      if (opcode === PING) this.#send(PONG, Buffer.alloc(0));
      at += headerLength;
    }
  }
}
