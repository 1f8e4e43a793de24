/** Tables and plots, as text, as CSV and as one self-contained page. */
package io.bloomgate.lab.report;
