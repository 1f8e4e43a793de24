// What the bench tests: the vectored filter, which has no TCAM and wakes no bank.
module device #(
    parameter ADDRESS_BITS = 9,
    parameter HOP_BITS = 4
) (
    input wire clk,
    input wire reset,

    input  wire        in_valid,
    output wire        in_ready,
    input  wire [31:0] in_key,

    input  wire                    write_valid,
    output wire                    write_ready,
    input  wire [             8:0] write_target,
    input  wire [ADDRESS_BITS-1:0] write_address,
    input  wire [   HOP_BITS+32:0] write_data,

    output wire        out_valid,
    input  wire        out_ready,
    output wire        out_hit,
    output wire [23:0] out_number,
    output wire [ 0:0] out_woken
);
  wire [HOP_BITS-1:0] out_hop;

  vbf engine (.*);

  assign out_hit = out_hop != 0;
  assign out_number = {{24 - HOP_BITS{1'b0}}, out_hop};
  assign out_woken = 0;
endmodule
