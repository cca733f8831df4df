/** What a program can use of the LaSCO runtime: the exception of a refused call, and control over policies. */
package lasco;
