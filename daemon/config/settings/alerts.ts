export const alertsSettings = {};
