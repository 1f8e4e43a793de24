// An H3 hash, of which a CRC is one: each bit out is the parity of some of the bits in.
module h3 #(
    parameter IN_BITS = 4,
    parameter OUT_BITS = 2,
    // IN_BITS for each bit out, the lowest first: the bits in that it depends on.
    parameter [OUT_BITS*IN_BITS-1:0] MATRIX = 8'b1101_0111
) (
    input  wire [ IN_BITS-1:0] value,
    output reg  [OUT_BITS-1:0] hash
);
  genvar i;
  generate
    for (i = 0; i < OUT_BITS; i = i + 1) begin : parity
      always @* hash[i] = ^(value & MATRIX[i*IN_BITS+:IN_BITS]);
    end
  endgenerate
endmodule
