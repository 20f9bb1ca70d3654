export interface SocketAddress {
  /** In its shortest form, with IPv4 never written as IPv6. */
  readonly address: string;
  readonly port: number;
}

/** One end of a TCP connection that a process of this host holds open. */
export interface ConnectionEnd {
  readonly local: SocketAddress;
  readonly remote: SocketAddress;
  readonly uid: number;
}
