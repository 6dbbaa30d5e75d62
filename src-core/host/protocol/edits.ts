export { hasSource } from '../../pipeline/settings';
export { EDIT_NAMES } from '../../region/edits/types';
