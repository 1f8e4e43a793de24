package io.bloomgate.filters.internal.gate.shape;

/**
 * Rules that are held under one shape, so that one probe asks for them all.
 *
 * @param shape what is hashed; every rule of the class contains it
 * @param span the shapes that were chosen to be widened to this one all lie within it
 * @param anchor the part of the shape that chooses the word; classes that share it share a read
 * @param hashes how many bits of the word a rule sets
 */
public record MaskClass(Shape shape, Shape span, Shape anchor, int hashes) {}
