// The front end between registers, for routing alone.
module pins #(
    parameter KEY_BITS = 128,
    parameter ADDRESS_BITS = 12,
    parameter BANKS = 68
) (
    input  wire clk,
    input  wire serial_in,
    output wire serial_out
);
  wire reset, in_valid, in_ready, write_valid, write_ready, out_valid, out_ready, out_write;
  wire [8:0] write_target;
  wire [1:0] out_target;
  wire [ADDRESS_BITS-1:0] write_address, out_address;
  wire [KEY_BITS-1:0] in_key, write_data, out_key;
  wire [BANKS-1:0] out_wake;

  @TOP@ front_end (.*);

  scan_chain #(
      .DRIVEN_BITS(4 + 9 + ADDRESS_BITS + 2 * KEY_BITS),
      .WATCHED_BITS(4 + 2 + ADDRESS_BITS + KEY_BITS + BANKS)
  ) chain (
      .driven({reset, in_valid, write_valid, out_ready, write_target, write_address, write_data, in_key}),
      .watched({in_ready, write_ready, out_valid, out_write, out_target, out_address, out_key, out_wake}),
      .*
  );
endmodule
