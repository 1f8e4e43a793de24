// Puts the vectored filter's answers back in order. Each lookup gets the next tag, which is its
// place in a ring of answers; the oldest leaves once it is filled, at most every other clock.
module vbf_queue #(
    parameter TAG_BITS = 6,
    parameter HOP_BITS = 4
) (
    input wire clk,
    input wire reset,

    output reg                 has_room,
    output wire                is_empty,
    input  wire                start,
    output reg  [TAG_BITS-1:0] new_tag,

    input wire                finished,
    input wire [TAG_BITS-1:0] finished_tag,
    input wire [HOP_BITS-1:0] hop,

    output reg                 out_valid,
    input  wire                out_ready,
    output reg  [HOP_BITS-1:0] out_hop
);
  localparam PLACES = 1 << TAG_BITS;

  (* no_rw_check *) reg [HOP_BITS-1:0] hops[0:PLACES-1];
  reg [PLACES-1:0] is_filled;
  reg [TAG_BITS-1:0] oldest;
  reg oldest_is_filled;

  wire leaves = oldest_is_filled && (out_ready || !out_valid);
  wire [TAG_BITS-1:0] waiting = new_tag - oldest;
  assign is_empty = new_tag == oldest;

  always @(posedge clk) begin
    if (start) new_tag <= new_tag + 1;
    // This is known a clock late, and a full ring would look empty, so a few places stay spare.
    has_room <= waiting < PLACES - 2;

    if (finished) hops[finished_tag] <= hop;
    is_filled <= (is_filled | (finished ? 1 << finished_tag : 0)) & ~(leaves ? 1 << oldest : 0);

    oldest_is_filled <= is_filled[oldest] && !leaves;
    out_valid <= leaves || (out_valid && !out_ready);
    if (leaves) begin
      out_hop <= hops[oldest];
      oldest  <= oldest + 1;
    end

    if (reset) {new_tag, oldest, is_filled, oldest_is_filled, out_valid} <= 0;
  end
endmodule
