// One level of one of steer's trees. If the link leads to a node, it reads the node, tests the
// key's bit that the node names, and gives the link for that bit. Any other link passes through,
// as does one past the memory's end, which is then past the end of every later level's too.
//
// A block RAM and a multiplexer over a whole key do not fit in one fast clock. So the clock after
// the read looks for the bit in each 16, and the next gathers those and addresses the next level.
// The first level has one node, in a register, and needs no clock for the read.
module steer_level #(
    parameter IS_FIRST = 0,
    parameter KEY_BITS = 128,
    parameter POSITION_BITS = 10,
    parameter LINK_BITS = 11,
    parameter ADDRESS_BITS = 7
) (
    input wire clk,
    input wire advance,

    input  wire [LINK_BITS-1:0] link,
    input  wire [ KEY_BITS-1:0] key,       // a clock after the link, but with it in the first level
    output wire [LINK_BITS-1:0] next_link, // a clock after the key

    input wire                                 write,
    input wire [             ADDRESS_BITS-1:0] write_address,
    input wire [POSITION_BITS+2*LINK_BITS-1:0] write_node
);
  localparam [1:0] LINK_TO_NODE = 3;
  localparam GROUPS = KEY_BITS / 16;
  localparam GROUP_BITS = $clog2(GROUPS);

  wire [LINK_BITS-1:0] node_one, node_zero;
  wire [POSITION_BITS-1:0] position;
  ram #(
      .WIDTH(POSITION_BITS + 2 * LINK_BITS),
      .ADDRESS_BITS(ADDRESS_BITS),
      .CLOCKED_READ(IS_FIRST ? 0 : 1)
  ) memory (
      .clk(clk),
      .read(advance && link[1:0] == LINK_TO_NODE),
      .read_address(IS_FIRST ? {ADDRESS_BITS{1'b0}} : link[2+:ADDRESS_BITS]),
      .word({node_one, node_zero, position}),
      .write(write),
      .write_address(IS_FIRST ? {ADDRESS_BITS{1'b0}} : write_address),
      .write_word(write_node)
  );

  wire [LINK_BITS-1:0] followed;
  generate
    if (IS_FIRST) begin : at_once
      assign followed = link;
    end else begin : beside_the_read
      reg [LINK_BITS-1:0] held;
      always @(posedge clk) if (advance) held <= link;
      assign followed = held;
    end
  endgenerate
  wire is_node = followed[1:0] == LINK_TO_NODE && followed >> 2 + ADDRESS_BITS == 0;

  // Positions count down from the top of each 64-bit word.
  wire [POSITION_BITS-1:0] index = position ^ 63;
  wire [POSITION_BITS-1:0] unused = index;  // A key may be shorter than the format allows.

  wire [GROUPS-1:0] picked;
  genvar g;
  generate
    for (g = 0; g < GROUPS; g = g + 1) begin : pick
      wire [15:0] bits = key[16*g+:16];
      assign picked[g] = index[4+:GROUP_BITS] == g && bits[index[3:0]];
    end
  endgenerate

  reg [GROUPS-1:0] found_one;
  reg [LINK_BITS-1:0] if_zero, if_one;
  always @(posedge clk)
    if (advance) begin
      found_one <= picked;
      if_zero <= is_node ? node_zero : followed;
      if_one <= is_node ? node_one : followed;
    end

  assign next_link = found_one != 0 ? if_one : if_zero;
endmodule
