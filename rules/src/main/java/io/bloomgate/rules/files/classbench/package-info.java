/** The reader of ClassBench's rule sets. */
package io.bloomgate.rules.files.classbench;
