const { WitnessPlugin } = require('@vue-witness/webpack-plugin')

module.exports = {
  configureWebpack: {
    // The endpoint and token come from WITNESS_ENDPOINT and WITNESS_UPLOAD_TOKEN.
    plugins: [new WitnessPlugin({ environment: 'production' })],
    // The client is linked from this checkout. Unfollowed, the link looks like any installed package.
    resolve: { symlinks: false },
  },
  parallel: false,
}
