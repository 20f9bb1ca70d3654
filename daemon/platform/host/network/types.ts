export interface Address {
  readonly family: 'ipv4' | 'ipv6';
  readonly address: string;
  readonly prefix: number;
}

/** How an interface is set up to get its addresses. What does not apply is empty. */
export interface InterfaceSettings {
  readonly dhcp: boolean;
  /** The interface below a VLAN or a wireless one. */
  readonly parent: string;
  readonly ipv4: string;
  readonly netmask: string;
  readonly ipv6: string;
  readonly gateway: string;
  readonly wpa: boolean;
}

export interface NetworkInterface {
  readonly name: string;
  readonly description: string;
  readonly mac: string;
  readonly mtu: number;
  readonly is_up: boolean;
  /** Null where it has no such thing as a link. */
  readonly has_carrier: boolean | null;
  /** The network that a wireless interface has joined. Null for any other. */
  readonly wireless: {
    readonly ssid: string;
    readonly bssid: string;
    readonly channel: string;
    readonly country: string;
  } | null;
  readonly addresses: readonly Address[];
  /** Of the default routes through it. */
  readonly gateways: readonly string[];
  readonly settings: InterfaceSettings;
}

/** 24 is `255.255.255.0`. */
export function netmaskOf(prefix: number): string {
  const byteAt = (bit: number): number => 256 - 2 ** (8 - Math.min(8, Math.max(0, prefix - bit)));
  return [0, 8, 16, 24].map(byteAt).join('.');
}
