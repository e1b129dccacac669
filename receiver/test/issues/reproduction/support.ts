export const recordingOf = (fields = {}) => ({
  url: '/orders',
  width: 1280,
  height: 720,
  locale: 'en-GB',
  cookies: [],
  localStorage: [],
  sessionStorage: [],
  events: [],
  message: 'No such order',
  delay: 20,
  ...fields,
})

export const answer = (url, json, fields = {}) => ({
  method: 'GET',
  url,
  status: 200,
  body: JSON.stringify(json),
  ...fields,
})

export const sendRecording = (receiver, id, recording = recordingOf()) =>
  fetch(`${receiver.url}/api/projects/default/reports/${id}/recording`, {
    method: 'POST',
    body: JSON.stringify(recording),
  })
