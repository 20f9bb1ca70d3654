export const preserverSettings = {};
