/** The server is not the one that the pin or the CAs vouch for. Nothing was sent to it. */
export class UntrustedServer extends Error {
  override readonly name = 'UntrustedServer';
}
