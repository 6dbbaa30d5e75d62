/** The channels between the preload and the main process. The host's messages go over a port of their own. */
export const CHANNELS = {
  // From the page.
  ready: 'voxform:ready',
  connect: 'voxform:connect',
  chooseToOpen: 'voxform:choose-to-open',
  chooseToSave: 'voxform:choose-to-save',
  askAboutUnsaved: 'voxform:ask-about-unsaved',
  status: 'voxform:status',
  closeWindow: 'voxform:close-window',
  // To the page.
  command: 'voxform:command',
  openPaths: 'voxform:open-paths',
  closeRequest: 'voxform:close-request',
} as const;
