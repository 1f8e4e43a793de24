// What the bench tests: a filter's front end, and the TCAM behind it.
module device #(
    parameter KEY_BITS = 128,
    parameter DATA_BITS = 128,
    parameter ADDRESS_BITS = 12,
    parameter BANKS = 68,
    parameter BANK_ROWS = 32
) (
    input wire clk,
    input wire reset,

    input  wire                in_valid,
    output wire                in_ready,
    input  wire [KEY_BITS-1:0] in_key,

    input  wire                    write_valid,
    output wire                    write_ready,
    input  wire [             8:0] write_target,
    input  wire [ADDRESS_BITS-1:0] write_address,
    input  wire [   DATA_BITS-1:0] write_data,

    output wire             out_valid,
    input  wire             out_ready,
    output wire             out_hit,
    output wire [     23:0] out_number,
    output wire [BANKS-1:0] out_woken
);
  wire valid, ready, write;
  wire [1:0] target;
  wire [ADDRESS_BITS-1:0] address;
  wire [KEY_BITS-1:0] key;
  wire [BANKS-1:0] wake;

  @TOP@ front_end (
      .out_valid(valid),
      .out_ready(ready),
      .out_write(write),
      .out_target(target),
      .out_address(address),
      .out_key(key),
      .out_wake(wake),
      .*
  );

  banked_tcam #(
      .KEY_BITS(KEY_BITS),
      .BANKS(BANKS),
      .BANK_ROWS(BANK_ROWS),
      .ADDRESS_BITS(ADDRESS_BITS)
  ) tcam (
      .in_valid(valid),
      .in_ready(ready),
      .in_write(write),
      .in_target(target),
      .in_address(address),
      .in_key(key),
      .in_wake(wake),
      .out_rule(out_number),
      .*
  );
endmodule
