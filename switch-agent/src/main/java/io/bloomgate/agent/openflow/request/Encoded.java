package io.bloomgate.agent.openflow.request;

/**
 * A value with the bytes that it came as. The switch reads a flow back to a controller exactly as
 * it was written, since controllers recognise their flows by comparing the two.
 */
@SuppressWarnings("ArrayRecordComponent") // Never changed, never compared.
public record Encoded<T>(T value, byte[] bytes) {}
