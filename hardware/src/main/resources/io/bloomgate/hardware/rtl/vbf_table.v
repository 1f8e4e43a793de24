// The hash table that the vectored filter's modules share. A prefix stands in one of a few ways,
// which are read together, so it answers one question a clock, three clocks later. An entry is
// {next hop, codeword}, and an empty one is zero.
module vbf_table #(
    parameter WAYS = 3,
    parameter ADDRESS_BITS = 9,
    parameter HOP_BITS = 4,
    parameter TAG_BITS = 6,
    parameter [WAYS*ADDRESS_BITS*33-1:0] MATRIX = 0
) (
    input wire clk,
    input wire reset,

    input wire                ask,
    input wire [        32:0] codeword,
    input wire [TAG_BITS-1:0] tag,
    input wire                is_last,   // Read nothing, and finish the lookup with no route.

    output wire                finished,
    output reg  [TAG_BITS-1:0] finished_tag,
    output reg  [HOP_BITS-1:0] hop,

    input wire [        WAYS-1:0] write,
    input wire [ADDRESS_BITS-1:0] write_address,
    input wire [   HOP_BITS+32:0] write_entry
);
  reg [2:1] reading;
  reg [3:1] giving_up;
  reg [32:0] hashed, compared;
  reg [TAG_BITS-1:0] hashed_tag, compared_tag;
  always @(posedge clk) begin
    reading <= reset ? 0 : {reading[1], ask && !is_last};
    giving_up <= reset ? 0 : {giving_up[2:1], ask && is_last};
    {hashed, hashed_tag} <= {codeword, tag};
    {compared, compared_tag} <= {hashed, hashed_tag};
    finished_tag <= compared_tag;
  end

  wire [WAYS*ADDRESS_BITS-1:0] addresses;
  h3 #(
      .IN_BITS (33),
      .OUT_BITS(WAYS * ADDRESS_BITS),
      .MATRIX  (MATRIX)
  ) hasher (
      .value(hashed),
      .hash (addresses)
  );

  wire [WAYS-1:0] holds;
  wire [WAYS*HOP_BITS-1:0] hops;
  genvar w;
  generate
    for (w = 0; w < WAYS; w = w + 1) begin : way
      wire [HOP_BITS+32:0] entry;
      ram #(
          .WIDTH(HOP_BITS + 33),
          .ADDRESS_BITS(ADDRESS_BITS)
      ) memory (
          .clk(clk),
          .read(reading[1]),
          .read_address(addresses[w*ADDRESS_BITS+:ADDRESS_BITS]),
          .word(entry),
          .write(write[w]),
          .write_address(write_address),
          .write_word(write_entry)
      );
      reg is_it;
      reg [HOP_BITS-1:0] its_hop;
      always @(posedge clk) begin
        is_it   <= reading[2] && entry[32:0] == compared;
        its_hop <= entry[33+:HOP_BITS];
      end
      assign holds[w] = is_it;
      assign hops[w*HOP_BITS+:HOP_BITS] = its_hop;
    end
  endgenerate

  assign finished = giving_up[3] || holds != 0;

  // An entry that is being moved stands in two ways, with one next hop.
  integer i;
  always @* begin
    hop = 0;
    for (i = 0; i < WAYS; i = i + 1) if (holds[i]) hop = hop | hops[i*HOP_BITS+:HOP_BITS];
  end
endmodule
