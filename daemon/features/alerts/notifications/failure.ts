/** Why a message did not arrive. Made of codes alone: a receiver's own words could repeat the secret URL. */
export class DeliveryFailure extends Error {
  override readonly name = 'DeliveryFailure';

  constructor(
    message: string,
    readonly advice: {
      /** The receiver works but turned down this one message, so others need not wait for it. */
      readonly blamesMessage?: boolean;
      readonly retryAfterSeconds?: number;
      /** Mail recipients who took it, and must not get it again. */
      readonly reached?: readonly string[];
    } = {},
  ) {
    super(message);
  }
}
