/** A policy's JSON, as the REST API has it. */
package io.bloomgate.rules.files.json;
