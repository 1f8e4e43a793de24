// The vectored filter between registers, for routing alone.
module pins #(
    parameter ADDRESS_BITS = 9,
    parameter HOP_BITS = 4
) (
    input  wire clk,
    input  wire serial_in,
    output wire serial_out
);
  wire reset, in_valid, in_ready, write_valid, write_ready, out_valid, out_ready;
  wire [31:0] in_key;
  wire [8:0] write_target;
  wire [ADDRESS_BITS-1:0] write_address;
  wire [HOP_BITS+32:0] write_data;
  wire [HOP_BITS-1:0] out_hop;

  vbf engine (.*);

  scan_chain #(
      .DRIVEN_BITS (4 + 9 + ADDRESS_BITS + HOP_BITS + 33 + 32),
      .WATCHED_BITS(3 + HOP_BITS)
  ) chain (
      .driven({reset, in_valid, write_valid, out_ready, write_target, write_address, write_data, in_key}),
      .watched({in_ready, write_ready, out_valid, out_hop}),
      .*
  );
endmodule
