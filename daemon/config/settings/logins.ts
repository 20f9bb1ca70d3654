export const loginsSettings = {};
