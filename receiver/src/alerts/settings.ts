import { z } from 'zod'

/** The alert keys of the config file. */
export const alertSettings = {
  smtpUrl: z.string().optional(),
  mailTo: z.string().optional(),
  mailFrom: z.string().optional(),
}
