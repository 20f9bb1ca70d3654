export const inventorySettings = {};
