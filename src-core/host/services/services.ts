import type { Session } from '../session';
import { fileServices } from './files';
import { projectServices } from './projects';
import { scanServices } from './scans';

/** The requests that the host answers itself, as they concern its own state or small files. */
export const createServices = (session: Session) => ({
  ...scanServices(session),
  ...projectServices(session),
  ...fileServices(session),
});

export type Services = ReturnType<typeof createServices>;
