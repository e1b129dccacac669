export { post as postFromPage } from '../core/post.ts'
