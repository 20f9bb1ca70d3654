import type { Model } from '../../platform/store/journal/types.js';

export const POINT_MODEL: Model = { type: 'InventoryPoint', level: 'audit' };
export const ITEM_MODEL: Model = { type: 'InventoryItem', level: 'audit' };

export interface ItemFields {
  readonly name: string;
  readonly part_number: string;
  readonly brand: string;
  readonly type: string;
  readonly notes: string;
  readonly price: number | null;
  /** The least that all points together should hold. */
  readonly min_on_hand_qty: number;
}

export interface Item extends ItemFields {
  readonly id: number;
}

/** Item id to quantity. */
export type Quantities = Readonly<Record<string, number>>;

export interface PointFields {
  readonly name: string;
  readonly items: Quantities;
}

export const CHANGE_CAUSES = ['adjust', 'edit', 'import', 'delete'] as const;

/** Who changes quantities, and how. It goes on record with each of them. */
export interface Author {
  readonly username: string;
  readonly cause: (typeof CHANGE_CAUSES)[number];
  readonly note?: string;
}
