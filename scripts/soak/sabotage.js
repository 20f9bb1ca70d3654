export const SABOTAGES = {};
export function runSabotages() {}
