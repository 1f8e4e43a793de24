// Takes some candidate codewords of one key through tsa-bf's segments. A candidate drops out at the
// first segment in which its bit is clear, and reads no later one. The key passes if any is left.
//
// The candidates share some bits, and each has one more of the further bits than the one before,
// and then a mark. H3 is linear, so a running sum over the further bits gives all their hashes.
// A hash's low bits pick the bit of a word, and the rest, scaled to the depth, pick the word.
module tsa_bf_pass #(
    parameter KEY_BITS = 128,
    parameter ADDRESS_BITS = 11,
    parameter SEGMENTS = 5,
    parameter SEGMENT_WORDS = 151,
    parameter WORD_BITS = 32,
    parameter HASH_BITS = 16,
    parameter [SEGMENTS*HASH_BITS*KEY_BITS-1:0] MATRIX = 0,
    parameter CANDIDATES = 1,
    // The candidates that have a read port. Any other is taken to be there.
    parameter [CANDIDATES-1:0] PORTS = 1,
    // For each segment, what each further bit adds to the hash, and last what a prefix's tag does.
    parameter [SEGMENTS*CANDIDATES*HASH_BITS-1:0] ROWS = 0
) (
    input wire clk,
    input wire advance,

    input  wire [CANDIDATES-1:0] candidates,
    input  wire [  KEY_BITS-1:0] common_bits,
    input  wire [CANDIDATES-1:0] further_bits,  // the first at the top, and a 0 at the end
    output wire                  passes,        // 1 + 2 SEGMENTS clocks later

    // The slots of those clocks, for their writes.
    input wire [                   2*SEGMENTS:0] is_write,
    input wire [           (2*SEGMENTS+1)*9-1:0] targets,
    input wire [(2*SEGMENTS+1)*ADDRESS_BITS-1:0] addresses,
    input wire [    (2*SEGMENTS+1)*KEY_BITS-1:0] data
);
  localparam CHOICE_BITS = $clog2(WORD_BITS);
  localparam SPOT_BITS = HASH_BITS - CHOICE_BITS;
  localparam INDEX_BITS = SEGMENT_WORDS > 1 ? $clog2(SEGMENT_WORDS) : 1;
  localparam SHARED_BITS = CANDIDATES + SEGMENTS * HASH_BITS;

  wire [SEGMENTS*HASH_BITS-1:0] common_hashes;
  h3 #(
      .IN_BITS (KEY_BITS),
      .OUT_BITS(SEGMENTS * HASH_BITS),
      .MATRIX  (MATRIX)
  ) hasher (
      .value(candidates != 0 ? common_bits : {KEY_BITS{1'b0}}),
      .hash (common_hashes)
  );

  // By segment: the candidates that reach it, and {further bits, hashes of the common bits}.
  wire [CANDIDATES-1:0] alive[0:SEGMENTS];
  wire [SHARED_BITS-1:0] shared[0:SEGMENTS];
  reg [CANDIDATES-1:0] entered;
  reg [SHARED_BITS-1:0] entered_shared;
  always @(posedge clk)
    if (advance) {entered, entered_shared} <= {candidates, further_bits, common_hashes};
  assign alive[0] = entered;
  assign shared[0] = entered_shared;
  assign passes = alive[SEGMENTS] != 0;
  wire [2*SEGMENTS:0] unused_writes = is_write;
  wire [(2*SEGMENTS+1)*9-1:0] unused_targets = targets;
  wire [(2*SEGMENTS+1)*ADDRESS_BITS-1:0] unused_addresses = addresses;
  wire [(2*SEGMENTS+1)*KEY_BITS-1:0] unused_data = data;
  wire [SHARED_BITS-1:0] unused_shared = shared[SEGMENTS];

  // The last candidate has every bit, so neither mark nor tag: its row is the tag's, and cancels.
  function [CANDIDATES*HASH_BITS-1:0] all_hashes(input [HASH_BITS-1:0] start,
      input [CANDIDATES-1:0] bits, input [CANDIDATES*HASH_BITS-1:0] rows);
    integer i;
    reg [HASH_BITS-1:0] sum;
    begin
      sum = start ^ rows[(CANDIDATES-1)*HASH_BITS+:HASH_BITS];
      for (i = 0; i < CANDIDATES; i = i + 1) begin
        all_hashes[i*HASH_BITS+:HASH_BITS] = sum ^ rows[i*HASH_BITS+:HASH_BITS];
        if (bits[CANDIDATES-1-i]) sum = all_hashes[i*HASH_BITS+:HASH_BITS];
      end
    end
  endfunction

  genvar s, c;
  generate
    for (s = 0; s < SEGMENTS; s = s + 1) begin : segment
      localparam STAGE = 2 + 2 * s;
      localparam [CANDIDATES*HASH_BITS-1:0] OWN_ROWS =
          ROWS[s*CANDIDATES*HASH_BITS+:CANDIDATES*HASH_BITS];

      reg [CANDIDATES-1:0] hashed, fetched;
      reg [SHARED_BITS-1:0] hashed_shared, fetched_shared;
      always @(posedge clk)
        if (advance) begin
          {hashed, hashed_shared}   <= {alive[s], shared[s]};
          {fetched, fetched_shared} <= {hashed, hashed_shared};
        end

      wire write = advance && is_write[STAGE] && targets[STAGE*9+:9] == 32 + s;
      wire [INDEX_BITS-1:0] write_address = addresses[STAGE*ADDRESS_BITS+:INDEX_BITS];
      wire [WORD_BITS-1:0] write_word = data[STAGE*KEY_BITS+:WORD_BITS];
      wire [CANDIDATES-1:0] further = shared[s][SEGMENTS*HASH_BITS+:CANDIDATES];
      wire [HASH_BITS-1:0] common = shared[s][s*HASH_BITS+:HASH_BITS];
      wire [CANDIDATES-1:0] is_set;

      reg [CANDIDATES*HASH_BITS-1:0] hashes, chosen;
      always @(posedge clk)
        if (advance) begin
          if (alive[s] != 0) hashes <= all_hashes(common, further, OWN_ROWS);
          chosen <= hashes;
        end
      wire [CANDIDATES*HASH_BITS-1:0] unused_choices = chosen;
      if (PORTS == 0) begin : no_ports
        wire unused = &{1'b0, write, write_address, write_word};
      end

      for (c = 0; c < CANDIDATES; c = c + 1) begin : candidate
        if (PORTS[c]) begin : port
          wire [63:0] scaled = hashes[c*HASH_BITS+CHOICE_BITS+:SPOT_BITS] * SEGMENT_WORDS;
          wire [63:0] unused_fraction = scaled;
          wire [WORD_BITS-1:0] word;
          ram #(
              .WIDTH(WORD_BITS),
              .ADDRESS_BITS(INDEX_BITS)
          ) memory (
              .read(advance && hashed[c]),
              .read_address(scaled[SPOT_BITS+:INDEX_BITS]),
              .*
          );
          assign is_set[c] = word[chosen[c*HASH_BITS+:CHOICE_BITS]];
        end else begin : no_port
          assign is_set[c] = 1;
        end
      end

      assign alive[s+1]  = fetched & is_set;
      assign shared[s+1] = fetched_shared;
    end
  endgenerate
endmodule
