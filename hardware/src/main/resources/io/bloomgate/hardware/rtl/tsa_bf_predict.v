// tsa-bf's predict buffer, as one family reads it. The first bits of an address, its lead, pick a
// row, which names the prefix lengths that are worth trying. A row is one 25-bit word for IPv4, and
// five for IPv6. A word is read only if the family uses one of its lengths.
module tsa_bf_predict #(
    parameter LEAD_BITS = 8,
    parameter CANDIDATES = 25,
    parameter WORDS = 256
) (
    input wire clk,
    input wire advance,

    input  wire [ LEAD_BITS-1:0] lead,
    input  wire                  ask,        // a clock after the lead, as are the writes
    output wire [CANDIDATES-1:0] candidates, // a clock after that

    input wire                     write_lengths,
    input wire                     write_buffer,
    input wire [$clog2(WORDS)-1:0] write_address,
    input wire [   CANDIDATES-1:0] write_word
);
  localparam ADDRESS_BITS = $clog2(WORDS);
  localparam STRIDE = (CANDIDATES + 24) / 25;
  localparam ROWS = WORDS / STRIDE;
  localparam SPREAD = 40503;  // 2^16 over the golden ratio

  reg [CANDIDATES-1:0] lengths;
  always @(posedge clk) if (advance && write_lengths) lengths <= write_word;

  wire [31:0] number = {{32 - LEAD_BITS{1'b0}}, lead};
  wire [31:0] row = ROWS >= 1 << LEAD_BITS ? number : (number * SPREAD & 'hffff) * ROWS >> 16;
  wire [31:0] first_word = row * STRIDE;
  reg [ADDRESS_BITS-1:0] address;
  reg asked;
  always @(posedge clk)
    if (advance) begin
      address <= first_word[ADDRESS_BITS-1:0];
      asked   <= ask;
    end

  wire [25*STRIDE-1:0] named;
  wire unused = &{1'b0, first_word, named};
  genvar p;
  generate
    for (p = 0; p < STRIDE; p = p + 1) begin : part
      localparam BITS = CANDIDATES - 25 * p < 25 ? CANDIDATES - 25 * p : 25;
      localparam [ADDRESS_BITS-1:0] OFFSET = p;
      ram #(
          .WIDTH(25),
          .ADDRESS_BITS(ADDRESS_BITS)
      ) memory (
          .clk(clk),
          .read(advance && ask && lengths[25*p+:BITS] != 0),
          .read_address(address + OFFSET),
          .word(named[25*p+:25]),
          .write(advance && write_buffer),
          .write_address(write_address),
          .write_word(write_word[24:0])
      );
    end
  endgenerate

  assign candidates = asked ? named[CANDIDATES-1:0] & lengths : 0;
endmodule
