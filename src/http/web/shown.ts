export { digestOf, type Shown, shownField } from '../../platform/shown.ts';
