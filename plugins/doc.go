// Package plugins is the folder of the bundled strategies. Its tests hold what they all promise.
package plugins
