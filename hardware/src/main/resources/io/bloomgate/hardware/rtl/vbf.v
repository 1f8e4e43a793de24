// A vectored Bloom filter that gives an IPv4 address its next hop, in the layout of Byun, Li and
// Lim's Fig. 5: a distributor, search modules that each hold a copy of the filter, one hash table
// that they share, and a queue that puts the answers back in order.
//
// The table confirms every answer, so a false positive costs time and never misroutes. A lookup
// tries the prefix lengths in use, the longest first, and each module makes one such query a clock.
//
// A prefix is held as a codeword of 33 bits: its own bits, a 1, then zeros. So 10.0.0.0/8 is
// 0000_1010_1 and 24 zeros. Next hops are numbered from 1, and 0 means that there is no route.
module vbf #(
    parameter MODULES = 2,
    parameter HASHES = 6,
    parameter WAYS = 3,
    // Each hash of the filter and each way of the table has a memory of 2^this words.
    parameter ADDRESS_BITS = 9,
    parameter HOP_BITS = 4,
    // 2^this lookups may be under way.
    parameter TAG_BITS = 6,
    parameter [HASHES*(ADDRESS_BITS+3)*33-1:0] FILTER_MATRIX = 0,
    parameter [WAYS*ADDRESS_BITS*33-1:0] TABLE_MATRIX = 0
) (
    input wire clk,
    input wire reset,

    input  wire        in_valid,
    output wire        in_ready,
    input  wire [31:0] in_key,

    // A write holds new lookups back, and waits until those under way have been answered.
    input  wire                    write_valid,
    output wire                    write_ready,
    input  wire [             8:0] write_target,
    input  wire [ADDRESS_BITS-1:0] write_address,
    input  wire [   HOP_BITS+32:0] write_data,

    output wire                out_valid,
    input  wire                out_ready,
    output wire [HOP_BITS-1:0] out_hop
);
  // Targets of writes. Hash H of the filter is FILTER + H, and way W of the table is TABLE + W.
  localparam [8:0] LENGTHS = 4, FILTER = 32, TABLE = 64;

  // A write lands a clock after it is taken, well before the next lookup reads anything.
  reg write;
  reg [8:0] target;
  reg [ADDRESS_BITS-1:0] address;
  reg [HOP_BITS+32:0] data;
  always @(posedge clk) begin
    write <= write_valid && write_ready && !reset;
    {target, address, data} <= {write_target, write_address, write_data};
  end

  // Bit 32 - n is set if some prefix has n bits: the place of that length's 1 in a codeword.
  reg [32:0] lengths;
  always @(posedge clk) if (write && target == LENGTHS) lengths <= data[32:0];

  // The distributor gives an address to the first module with room, and the table serves the first
  // that asks. One that is not served asks again on its next round.
  wire has_room;
  wire [TAG_BITS-1:0] new_tag;
  wire [MODULES-1:0] is_free, asks;
  wire [MODULES-1:0] chosen = is_free & -is_free;
  wire [MODULES-1:0] served = asks & -asks;
  wire may_start = has_room && !write_valid;
  assign in_ready = may_start && |is_free;

  wire [MODULES*33-1:0] codewords;
  wire [MODULES*TAG_BITS-1:0] tags;
  wire [MODULES-1:0] is_last;
  wire finished;

  genvar m;
  generate
    for (m = 0; m < MODULES; m = m + 1) begin : modules
      vbf_search #(
          .HASHES(HASHES),
          .ADDRESS_BITS(ADDRESS_BITS),
          .TAG_BITS(TAG_BITS),
          .MATRIX(FILTER_MATRIX)
      ) search (
          .clk(clk),
          .reset(reset),
          .lengths(lengths),
          .is_free(is_free[m]),
          .start(in_valid && may_start && chosen[m]),
          .start_address(in_key),
          .start_tag(new_tag),
          .asks(asks[m]),
          .ask_codeword(codewords[33*m+:33]),
          .ask_tag(tags[TAG_BITS*m+:TAG_BITS]),
          .ask_is_last(is_last[m]),
          .served(served[m]),
          .finished(finished),
          .write({{HASHES - 1{1'b0}}, write && target[8:5] == FILTER[8:5]} << target[4:0]),
          .write_address(address),
          .write_vector(data[7:0])
      );
    end
  endgenerate

  reg [32:0] codeword;
  reg [TAG_BITS-1:0] tag;
  integer i;
  always @* begin
    {codeword, tag} = {codewords[32:0], tags[TAG_BITS-1:0]};
    for (i = 1; i < MODULES; i = i + 1)
      if (served[i]) {codeword, tag} = {codewords[33*i+:33], tags[TAG_BITS*i+:TAG_BITS]};
  end

  wire [TAG_BITS-1:0] finished_tag;
  wire [HOP_BITS-1:0] hop;
  vbf_table #(
      .WAYS(WAYS),
      .ADDRESS_BITS(ADDRESS_BITS),
      .HOP_BITS(HOP_BITS),
      .TAG_BITS(TAG_BITS),
      .MATRIX(TABLE_MATRIX)
  ) routes (
      .clk(clk),
      .reset(reset),
      .ask(|asks),
      .codeword(codeword),
      .tag(tag),
      .is_last(|(is_last & served)),
      .finished(finished),
      .finished_tag(finished_tag),
      .hop(hop),
      .write({{WAYS - 1{1'b0}}, write && target[8:5] == TABLE[8:5]} << target[4:0]),
      .write_address(address),
      .write_entry(data)
  );

  vbf_queue #(
      .TAG_BITS(TAG_BITS),
      .HOP_BITS(HOP_BITS)
  ) in_order (
      .start(in_valid && in_ready),
      .is_empty(write_ready),
      .*
  );
endmodule
