export const jobsSettings = {};
