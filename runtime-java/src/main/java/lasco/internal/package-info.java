/**
 * What generated code calls. It changes with each version of {@code wrap}, so nothing else should use it.
 *
 * <p>The first check of a program runs through this package, so it avoids what is slow to start: lambdas, method
 * handles, regular expressions and formatters.
 */
package lasco.internal;
