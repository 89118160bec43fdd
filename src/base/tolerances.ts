/** The loosest `tolerance` that a request may give. */
export const LOOSEST_TOLERANCE = 1e-2;
