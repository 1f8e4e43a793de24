// One search module of the vectored filter: a ring of ten stages, each holding a different lookup.
// In each round a lookup tries its next shorter length in the filter. If any lane passes, it asks
// the table. It leaves the ring when the table has its prefix, or when no length is left.
//
// The filter has a memory of 8-bit vectors for each hash. A route sets one bit in a vector of each:
// its next hop's lane, turned by three more bits of the hash, so that a popular next hop does not
// fill one lane. A query turns the vectors back, and ANDs them.
module vbf_search #(
    parameter HASHES = 6,
    parameter ADDRESS_BITS = 9,
    parameter TAG_BITS = 6,
    parameter [HASHES*(ADDRESS_BITS+3)*33-1:0] MATRIX = 0
) (
    input wire        clk,
    input wire        reset,
    input wire [32:0] lengths,

    output wire                is_free,
    input  wire                start,
    input  wire [        31:0] start_address,
    input  wire [TAG_BITS-1:0] start_tag,

    output reg                 asks,
    output wire [        32:0] ask_codeword,
    output wire [TAG_BITS-1:0] ask_tag,
    output wire                ask_is_last,   // No length is left: the answer is "no route".
    input  wire                served,
    input  wire                finished,      // three clocks after it was served

    input wire [      HASHES-1:0] write,
    input wire [ADDRESS_BITS-1:0] write_address,
    input wire [             7:0] write_vector
);
  localparam LAST = 9, ASKING = 6;
  localparam HASH_BITS = ADDRESS_BITS + 3;

  reg [LAST:0] in_use;
  reg [LAST:0] must_ask;  // It passed the filter at this length, and the table has not served it.
  reg [ASKING:2] is_last;
  reg [LAST:ASKING+1] was_served;
  reg [(LAST+1)*TAG_BITS-1:0] tags;
  reg [32:0] tried, cut_from, untried;
  reg [(LAST-1)*33-1:0] codewords;  // stages 2 to 9
  reg keeps_length;

  assign is_free = !in_use[LAST] || (was_served[LAST] && finished);
  assign ask_codeword = codewords[(ASKING-2)*33+:33];
  assign ask_tag = tags[ASKING*TAG_BITS+:TAG_BITS];
  assign ask_is_last = is_last[ASKING];

  // Subtracting 1 flips the bits up to the lowest 1, which in a codeword marks its length.
  wire [32:0] tried_less_one = tried - 1, untried_less_one = untried - 1;
  wire [32:0] shorter = ~(tried ^ tried_less_one), no_longer = tried | ~tried_less_one;
  wire [32:0] longest_untried = untried & ~untried_less_one;
  wire [32:0] prefix = cut_from & ~(untried ^ untried_less_one);

  wire [HASHES*HASH_BITS-1:0] hashes;
  h3 #(
      .IN_BITS (33),
      .OUT_BITS(HASHES * HASH_BITS),
      .MATRIX  (MATRIX)
  ) hasher (
      .value(codewords[32:0]),
      .hash (hashes)
  );

  // Stage 3 has the hashes, 4 the vectors, and 5 the vectors turned back.
  wire [7:0] passing[0:HASHES]  /* verilator split_var */;
  assign passing[0] = 8'hff;
  genvar h;
  generate
    for (h = 0; h < HASHES; h = h + 1) begin : filter
      reg [ADDRESS_BITS-1:0] address;
      reg [2:0] hashed_turn, turn;
      reg  [7:0] lanes;
      wire [7:0] stored;
      ram #(
          .WIDTH(8),
          .ADDRESS_BITS(ADDRESS_BITS)
      ) memory (
          .clk(clk),
          .read(in_use[3] && !is_last[3] && !must_ask[3]),
          .read_address(address),
          .word(stored),
          .write(write[h]),
          .write_address(write_address),
          .write_word(write_vector)
      );
      wire [15:0] twice = {stored, stored};
      always @(posedge clk) begin
        {hashed_turn, address} <= hashes[h*HASH_BITS+:HASH_BITS];
        turn <= hashed_turn;
        lanes <= twice[{1'b0, turn}+:8];
      end
      assign passing[h+1] = passing[h] & lanes;
    end
  endgenerate

  always @(posedge clk) begin
    // Stage 0: a new lookup, or one that comes round again.
    in_use <= {in_use[LAST-1:0], start || !is_free};
    tags <= {tags[LAST*TAG_BITS-1:0], is_free ? start_tag : tags[LAST*TAG_BITS+:TAG_BITS]};
    tried <= is_free ? {start_address, 1'b1} : codewords[(LAST-2)*33+:33];
    keeps_length <= is_free || must_ask[LAST];
    must_ask <= {must_ask[LAST-1:0], !is_free && must_ask[LAST]};

    // Stages 1 and 2: cut the address to the longest length that is left.
    untried <= lengths & (keeps_length ? no_longer : shorter);
    cut_from <= tried;
    codewords <= {codewords[(LAST-2)*33-1:0], prefix | longest_untried};
    is_last <= {is_last[ASKING-1:2], untried == 0};

    // Stages 6 to 9: the table.
    asks <= in_use[ASKING-1] && (must_ask[ASKING-1] || is_last[ASKING-1] || passing[HASHES] != 0);
    must_ask[ASKING+1] <= asks && !served;
    was_served <= {was_served[LAST-1:ASKING+1], served};

    if (reset) begin
      in_use <= 0;
      asks   <= 0;
    end
  end
endmodule
