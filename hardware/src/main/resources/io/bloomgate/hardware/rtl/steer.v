// steer's front end: it takes a key each clock, and names the banks of a TCAM to search. It may
// name a bank that holds no match, and never leaves out one that holds a match.
//
// Each tree is a chain of levels, and each level has a memory of its own. A link passes down the
// chain. It leads to a node of the next level, to a check, to a bank or to nothing. The first level
// takes one clock and each other two; the checks take three more, and the result one.
//
// An image may outgrow the parameters. A write for which there is no room is dropped, and a lookup
// that needs a missing tree, level, node or check wakes every bank: that costs energy, not a winner.
//
// A write that stands still is made again each clock, which keeps `advance` out of its logic.
// Word 0 of a key is its lowest 64 bits. slots.v explains the ports, and the order of writes.
module steer #(
    parameter KEY_BITS = 128,
    parameter BANKS = 68,
    parameter TREES = 1,
    parameter LEVELS = 8,
    // Level L has room for 2^L nodes, but for no more than 2^NODE_ADDRESS_BITS.
    parameter NODE_ADDRESS_BITS = 7,
    // Each tree has room for 2^this checks. 0 leaves the checks out.
    parameter CHECK_ADDRESS_BITS = 0,
    // Enough for any memory's words, and for the TCAM's rows.
    parameter ADDRESS_BITS = 12,
    // The image's format.
    parameter POSITION_BITS = 10,
    parameter LINK_BITS = 11,
    parameter CHECK_BITS = 63,
    parameter CHECK_HASH_BITS = 5,
    parameter [2*CHECK_HASH_BITS*64-1:0] CHECK_MATRIX = 0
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
    input  wire [    KEY_BITS-1:0] write_data,

    output wire                    out_valid,
    input  wire                    out_ready,
    output wire                    out_write,
    output wire [             1:0] out_target,
    output wire [ADDRESS_BITS-1:0] out_address,
    output wire [    KEY_BITS-1:0] out_key,
    output reg  [       BANKS-1:0] out_wake
);
  // Targets of writes. Level L of tree T is 32 (T + 1) + L, and its checks are level 31.
  localparam [8:0] ALL = 4, ALWAYS = 5, ROOTS = 6;
  localparam [1:0] LINK_TO_BANK = 1, LINK_TO_CHECK = 2;
  localparam MOST_TREES = 8;

  localparam WALKED = 2 * LEVELS - 1;  // the stage in which the last level's link is known
  localparam LATENCY = WALKED + (CHECK_ADDRESS_BITS > 0 ? 3 : 0) + 1;
  localparam BANK_BITS = LINK_BITS - 2;

  wire advance;
  wire [LATENCY:0] is_lookup, is_write;
  wire [(LATENCY+1)*9-1:0] targets;
  wire [(LATENCY+1)*ADDRESS_BITS-1:0] addresses;
  wire [(LATENCY+1)*KEY_BITS-1:0] keys;
  // Each part takes what it needs from its own stages.
  wire [LATENCY:0] unused_kinds = is_lookup | is_write;
  wire [(LATENCY+1)*9-1:0] unused_targets = targets;
  wire [(LATENCY+1)*ADDRESS_BITS-1:0] unused_addresses = addresses;
  wire [(LATENCY+1)*KEY_BITS-1:0] unused_keys = keys;

  slots #(
      .KEY_BITS(KEY_BITS),
      .ADDRESS_BITS(ADDRESS_BITS),
      .STAGES(LATENCY)
  ) spine (
      .*
  );

  // While rows are rearranged, and until an image is loaded, every bank wakes and no tree is read.
  reg search_all;
  reg [MOST_TREES-1:0] planted;  // the trees of the image that are not empty
  wire lacks_tree = planted >> TREES != 0;
  reg [LATENCY:1] searches_all;
  always @(posedge clk) begin
    if (advance) searches_all <= {searches_all[LATENCY-1:1], search_all || lacks_tree};
    if (write_valid && write_target == ALL) search_all <= write_data[0];
    if (write_valid && write_target == ROOTS) planted[write_address[2:0]] <= write_data[1:0] != 0;
    if (reset) search_all <= 1;
  end

  reg [BANKS-1:0] always_searched;
  wire [BANKS-1:0] written_bank = 1 << out_address;
  always @(posedge clk)
    if (out_write && targets[LATENCY*9+:9] == ALWAYS)
      always_searched <= out_key[0] ? always_searched | written_bank
                                    : always_searched & ~written_bank;

  wire [TREES-1:0] names_bank, is_lost;
  wire [TREES*BANK_BITS-1:0] named_banks;

  genvar t, l;
  generate
    for (t = 0; t < TREES; t = t + 1) begin : tree
      reg [LINK_BITS-1:0] root;
      always @(posedge clk)
        if (write_valid && write_target == ROOTS && write_address == t)
          root <= write_data[LINK_BITS-1:0];

      wire [LINK_BITS-1:0] link[0:LEVELS];
      assign link[0] = is_lookup[0] && !search_all ? root : 0;

      for (l = 0; l < LEVELS; l = l + 1) begin : level
        localparam STAGE = l == 0 ? 0 : 2 * l - 1;
        localparam INDEX_BITS = l == 0 ? 1 : l < NODE_ADDRESS_BITS ? l : NODE_ADDRESS_BITS;
        steer_level #(
            .IS_FIRST(l == 0),
            .KEY_BITS(KEY_BITS),
            .POSITION_BITS(POSITION_BITS),
            .LINK_BITS(LINK_BITS),
            .ADDRESS_BITS(INDEX_BITS)
        ) nodes (
            .clk(clk),
            .advance(advance),
            .link(link[l]),
            .key(l == 0 ? in_key : keys[2*l*KEY_BITS+:KEY_BITS]),
            .next_link(link[l+1]),
            .write(is_write[STAGE] && targets[STAGE*9+:9] == 32 * (t + 1) + l
                   && addresses[STAGE*ADDRESS_BITS+:ADDRESS_BITS] >> INDEX_BITS == 0),
            .write_address(addresses[STAGE*ADDRESS_BITS+:INDEX_BITS]),
            .write_node(keys[STAGE*KEY_BITS+:POSITION_BITS+2*LINK_BITS])
        );
      end

      wire [LINK_BITS-1:0] leaf;
      if (CHECK_ADDRESS_BITS > 0) begin : checked
        steer_check #(
            .KEY_BITS(KEY_BITS),
            .WORD_BITS(POSITION_BITS - 6),
            .LINK_BITS(LINK_BITS),
            .CHECK_BITS(CHECK_BITS),
            .HASH_BITS(CHECK_HASH_BITS),
            .MATRIX(CHECK_MATRIX),
            .ADDRESS_BITS(CHECK_ADDRESS_BITS)
        ) checks (
            .clk(clk),
            .advance(advance),
            .link(link[LEVELS]),
            .key(keys[(WALKED+1)*KEY_BITS+:KEY_BITS]),
            .next_link(leaf),
            .write(is_write[WALKED] && targets[WALKED*9+:9] == 32 * (t + 1) + 31
                   && addresses[WALKED*ADDRESS_BITS+:ADDRESS_BITS] >> CHECK_ADDRESS_BITS == 0),
            .write_address(addresses[WALKED*ADDRESS_BITS+:CHECK_ADDRESS_BITS]),
            .write_check(keys[WALKED*KEY_BITS+:CHECK_BITS])
        );
      end else begin : unchecked
        assign leaf = link[LEVELS];
        wire unused_format = &{1'b0, CHECK_BITS[0], CHECK_MATRIX};
      end

      // A link that still leads to a check or a node is one that no stage could follow.
      reg is_bank, is_unfollowed;
      reg [BANK_BITS-1:0] bank;
      always @(posedge clk)
        if (advance) begin
          is_bank <= leaf[1:0] == LINK_TO_BANK;
          is_unfollowed <= leaf[1:0] >= LINK_TO_CHECK;
          bank <= leaf[LINK_BITS-1:2];
        end
      assign names_bank[t] = is_bank;
      assign is_lost[t] = is_unfollowed;
      assign named_banks[t*BANK_BITS+:BANK_BITS] = bank;
    end
  endgenerate

  integer i;
  always @* begin
    out_wake = searches_all[LATENCY] || is_lost != 0 ? ~0 : always_searched;
    for (i = 0; i < TREES; i = i + 1)
      if (names_bank[i]) out_wake = out_wake | 1 << named_banks[i*BANK_BITS+:BANK_BITS];
  end
endmodule
