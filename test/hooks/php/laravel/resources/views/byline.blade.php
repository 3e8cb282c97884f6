<p>
  {{ $post->id }}
  {{ $post->writer->name }} {{-- LOOP byline --}}
</p>
