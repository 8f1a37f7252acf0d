/** Each is drawn with one stroke on a grid of 24. */
export const ICONS = {
  gate: 'M4 21V4h3.5v2.5h2.75V4h3.5v2.5h2.75V4H20v17h-5v-5a3 3 0 0 0-6 0v5z',
  overview: 'M4 20V11M10 20V4M16 20v-6M21 20H3',
  ban: 'M12 3a9 9 0 1 0 0 18a9 9 0 0 0 0-18M5.7 5.7l12.6 12.6',
  appeal: 'M4 5h16v11H10l-4 4v-4H4zM8 9h8M8 12h5',
  player: 'M12 4a4 4 0 1 0 0 8a4 4 0 0 0 0-8M4 21c0-4 4-6 8-6s8 2 8 6',
  group: 'M9 5a3 3 0 1 0 0 6a3 3 0 0 0 0-6M2 20c0-4 3-6 7-6s7 2 7 6M16 5a3 3 0 0 1 0 6M19 15c2 1 3 3 3 5',
  server: 'M4 4h16v7H4zM4 13h16v7H4zM8 7.5h1M8 16.5h1',
  audit: 'M6 3h12v18H6zM9 8h6M9 12h6M9 16h3',
  settings: 'M4 7h16M4 17h16M9 4v6M15 14v6',
  key: 'M7 8a4 4 0 1 0 0 8a4 4 0 0 0 0-8M11 12h10v4M17 12v3',
  more: 'M4 7h16M4 12h16M4 17h16',
};

export type IconName = keyof typeof ICONS;

export function Icon({ name }: { name: IconName }) {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={ICONS[name]} />
    </svg>
  );
}
