// A register of tsa-bf's image that describes a mask, and that mask. Its bit 0 says that it is in
// use. Then comes a prefix length for each field or, with WHOLE_FIELDS, a bit for each.
module tsa_bf_mask #(
    parameter KEY_BITS = 128,
    parameter FIELDS = 1,
    // Three 12-bit numbers for each field, from the top: where its length lies in the register, its
    // place in the key, counted from the top of word 0, and its width.
    parameter [FIELDS*36-1:0] LAYOUT = 36'h001000010,
    parameter WHOLE_FIELDS = 0
) (
    input  wire                clk,
    input  wire                write,
    input  wire [KEY_BITS-1:0] write_word,
    output wire                in_use,
    output wire [KEY_BITS-1:0] mask
);
  reg [KEY_BITS-1:0] stored;
  always @(posedge clk) if (write) stored <= write_word;
  assign in_use = stored[0];
  wire [KEY_BITS-1:0] unused = stored;

  // Built with word 0 at the top, so that a field of two words is one run of bits.
  wire [KEY_BITS-1:0] so_far[0:FIELDS]  /* verilator split_var */;
  assign so_far[0] = 0;
  genvar f, w;
  generate
    for (f = 0; f < FIELDS; f = f + 1) begin : field
      localparam integer LENGTH_AT = {20'b0, LAYOUT[36*f+24+:12]};
      localparam integer PLACE = {20'b0, LAYOUT[36*f+12+:12]};
      localparam integer WIDTH = {20'b0, LAYOUT[36*f+:12]};
      wire [WIDTH-1:0] prefix = ~({WIDTH{1'b1}} >> stored[LENGTH_AT+:$clog2(WIDTH+1)]);
      wire [WIDTH-1:0] fixed = WHOLE_FIELDS ? {WIDTH{stored[1+f]}} : prefix;
      assign so_far[f+1] = so_far[f] | {fixed, {KEY_BITS - WIDTH{1'b0}}} >> PLACE;
    end
    for (w = 0; w < KEY_BITS / 64; w = w + 1) begin : word
      assign mask[64*w+:64] = so_far[FIELDS][KEY_BITS-1-64*w-:64];
    end
  endgenerate
endmodule
