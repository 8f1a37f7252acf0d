export const REASON_LENGTH = 1_000;
export const NOTE_LENGTH = 1_000;
export const EVIDENCE_LINKS = 10;
export const LINK_LENGTH = 300;
