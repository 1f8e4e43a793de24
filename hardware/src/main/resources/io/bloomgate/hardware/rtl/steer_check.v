// The checks at the leaves of one of steer's trees. A check is a tiny Bloom filter over a window of
// the key: one word of it, and a prefix of each quarter of that word. A link to a check becomes a
// link to its bank if the window's two hashes both find a set bit, and else a link to nothing. Any
// other link passes through, as does one past the memory's end.
module steer_check #(
    parameter KEY_BITS = 128,
    parameter WORD_BITS = 4,
    parameter LINK_BITS = 11,
    parameter CHECK_BITS = 63,
    parameter HASH_BITS = 5,
    parameter [2*HASH_BITS*64-1:0] MATRIX = 0,
    parameter ADDRESS_BITS = 8
) (
    input wire clk,
    input wire advance,

    input  wire [LINK_BITS-1:0] link,
    input  wire [ KEY_BITS-1:0] key,       // a clock after the link
    output wire [LINK_BITS-1:0] next_link, // three clocks after the link

    input wire                    write,
    input wire [ADDRESS_BITS-1:0] write_address,
    input wire [  CHECK_BITS-1:0] write_check
);
  localparam [1:0] LINK_TO_BANK = 1, LINK_TO_CHECK = 2;
  localparam BITMAP_BITS = 1 << HASH_BITS;
  localparam LENGTHS_AT = BITMAP_BITS, WORD_AT = LENGTHS_AT + 4 * 5, BANK_AT = WORD_AT + WORD_BITS;

  // Clock 1: read.
  wire [CHECK_BITS-1:0] check;
  ram #(
      .WIDTH(CHECK_BITS),
      .ADDRESS_BITS(ADDRESS_BITS)
  ) memory (
      .clk(clk),
      .read(advance && link[1:0] == LINK_TO_CHECK),
      .read_address(link[2+:ADDRESS_BITS]),
      .word(check),
      .write(write),
      .write_address(write_address),
      .write_word(write_check)
  );
  reg [LINK_BITS-1:0] followed;
  always @(posedge clk) if (advance) followed <= link;
  wire is_check = followed[1:0] == LINK_TO_CHECK && followed >> 2 + ADDRESS_BITS == 0;

  // Clock 2: cut the window out. A link that is no check gets a bitmap that passes all.
  wire [63:0] mask;
  genvar q;
  generate
    for (q = 0; q < 4; q = q + 1) begin : quarter
      assign mask[16*q+:16] = ~(16'hffff >> check[LENGTHS_AT+5*q+:5]);
    end
  endgenerate
  wire [CHECK_BITS-1:0] bank = check >> BANK_AT;
  wire [CHECK_BITS-1:0] unused = bank;

  reg [63:0] window;
  reg [BITMAP_BITS-1:0] bitmap;
  reg [LINK_BITS-1:0] if_passed;
  always @(posedge clk)
    if (advance) begin
      window <= is_check ? key[64*check[WORD_AT+:WORD_BITS]+:64] & mask : 0;
      bitmap <= is_check ? check[BITMAP_BITS-1:0] : ~0;
      if_passed <= is_check ? {bank[LINK_BITS-3:0], LINK_TO_BANK} : followed;
    end

  // Clock 3: hash.
  wire [2*HASH_BITS-1:0] hashes;
  h3 #(
      .IN_BITS (64),
      .OUT_BITS(2 * HASH_BITS),
      .MATRIX  (MATRIX)
  ) remainders (
      .value(window),
      .hash (hashes)
  );

  reg [HASH_BITS-1:0] first, second;
  reg [BITMAP_BITS-1:0] held_bitmap;
  reg [LINK_BITS-1:0] held_link;
  always @(posedge clk)
    if (advance) begin
      {second, first} <= hashes;
      held_bitmap <= bitmap;
      held_link <= if_passed;
    end

  assign next_link = held_bitmap[first] && held_bitmap[second] ? held_link : 0;
endmodule
