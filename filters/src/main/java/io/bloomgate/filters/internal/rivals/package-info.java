/** The schemes that Kao et al. compare TSA-BF with, for the lab to compare it with again. */
package io.bloomgate.filters.internal.rivals;
